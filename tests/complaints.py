"""The message with which bad input is refused."""

import pytest

import coursekit as ck


def complaint(action, *args, **values):
    with pytest.raises(ck.CaseError) as caught:
        action(*args, **values)
    return str(caught.value)
