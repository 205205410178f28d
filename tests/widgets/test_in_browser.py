"""Each widget, clicked in real JupyterLab."""

import re
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from playwright.sync_api import expect

import coursekit as ck
from tests.jupyterlab import Notebook, chromium_page, running_lab

expect.set_options(timeout=30_000)

TYPED = "ck.ElementList([(0,1,.6j), (0,2,.5j), (2,3,.5j), (0,1,.4j), (1,3,.2j)], [(1,2,.1j), (1,4,.2j)])"
ROLES = ("button", "checkbox", "combobox", "slider", "spinbutton", "textbox")
CONTROLS = "button, input, select, [role=slider], [contenteditable=true]"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(scope="module")
def notebook(server):
    with chromium_page() as page:
        yield CheckedNotebook(page, server)


class CheckedNotebook(Notebook):
    """Every widget that a test shows is first checked for use without eyes or a mouse."""

    def show(self, source):
        output = super().show(source)
        expect(output.locator("[role=slider]:not([aria-label])")).to_have_count(0)
        # The browser's own account of what a screen reader is told: a role, then a name in quotes.
        told = re.findall(rf"^ *- '?({'|'.join(ROLES)})\b( \"\W*\w)?", output.aria_snapshot(), re.MULTILINE)
        assert told and [role for role, name in told if not name] == []
        assert output.locator("img:not([alt]), img[alt='']").count() == 0

        controls = output.locator(f":is({CONTROLS}):not(:disabled, [disabled] *):visible")
        controls.evaluate_all("all => all.forEach(c => c.addEventListener('focus', () => c.reached = true))")
        controls.first.focus()
        for _ in range(output.locator(CONTROLS).count()):  # a disabled slider takes a turn too
            self.page.keyboard.press("Tab")
        assert controls.evaluate_all("all => all.filter(c => !c.reached).map(c => c.outerHTML)") == []
        return output


def click(output, label):
    output.get_by_role("button", name=label).click()


def expect_typeset(output):
    expect(output.locator("mjx-container").first).to_be_visible()
    expect(output).not_to_contain_text("\\(")
    expect(output.locator("mjx-merror")).to_have_count(0)


def test_lab_is_on_loopback_and_wants_its_token(server):
    assert server["hostname"] == "127.0.0.1" and len(server["token"]) >= 32
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{server['url']}api/contents")
    assert (
        direct.open(
            f"{server['url']}api/contents/notebooks/00_start_here.ipynb?token={server['token']}"
        ).status
        == 200
    )


def test_every_widget_is_shown_here():
    widgets = {name for name in ck.__all__ if ck._HOME_OF.get(name, "").startswith("widgets.")}
    shown = set(re.findall(r'\.show\(\s*[fr]?"ck\.(\w+)\(', Path(__file__).read_text(encoding="utf-8")))
    assert shown == widgets


def test_each_kind_of_control_works_from_the_keyboard(notebook):
    output = notebook.show("ck.flow_iterator(ck.load('double_circuit'))")
    output.get_by_role("button", name="Next").press("Enter")
    expect(output).to_contain_text("Iteration 2")
    output.get_by_role("slider", name="Step").press("ArrowRight")
    expect(output).to_contain_text("Iteration 3")
    typed = output.get_by_role("textbox", name="Typed value of Acceleration")
    typed.fill("1.35")
    typed.press("Enter")
    expect(output).to_contain_text("converges in 14 iterations")
    output.get_by_role("combobox", name="Method").press("ArrowDown")
    expect(output).to_contain_text("converges in 3 iterations")

    output = notebook.show("ck.fault_switches(ck.load('two_machine'), '1')")
    output.get_by_role("checkbox", name="Ground").press("Space")
    expect(output).to_contain_text("no impedance matrix")
    output.get_by_role("textbox", name="Za").press("x")
    notebook.page.keyboard.press("Enter")
    expect(output.get_by_role("alert")).to_contain_text("Za")


def test_zbus_stepper_on_a_typed_network(notebook):
    output = notebook.show(f"ck.zbus_stepper({TYPED}, order=[1, 4, 2, 3, 5])")
    click(output, "Next")
    expect(output).to_contain_text("Element 4: a coupled link")
    expect_typeset(output)
    output.get_by_label("Mutual coupling").uncheck()
    expect(output).to_contain_text("Element 4: a link")
    click(output, "Back")
    expect(output).to_contain_text("Step 1 of 7")
    click(output, "Earlier")
    expect(output).to_contain_text("Order: 1, 4, 2, 5, 3")
    output.get_by_label("Show").select_option("symbols")
    click(output, "Play")
    expect(output).to_contain_text("Step 7 of 7")
    expect(output.get_by_role("button", name="Play")).to_be_visible()
    expect_typeset(output)


def test_both_widgets_on_the_fourteen_bus_plant(notebook):
    output = notebook.show("ck.zbus_stepper(ck.load('fourteen_bus'), step=35)")
    click(output, "Next")
    expect(output).to_contain_text("This is Zbus of the whole network")

    output = notebook.show("ck.fault_connections(ck.load('fourteen_bus'))")
    expect(output).to_contain_text("17.61 kA")
    for title in ("sequence form", "in series", "phase currents", "voltages at the fault"):
        click(output, "Next")
        expect(output).to_contain_text(title)
        expect_typeset(output)
    output.get_by_label("Fault", exact=True).select_option("line-to-line")
    expect(output).to_contain_text("31.53 kA")
    output.get_by_label("At", exact=True).first.select_option("2")
    output.get_by_label("Phases", exact=True).first.select_option("ca")
    expect(output).to_contain_text("phases c and a at bus 2")
    output.get_by_label("Zf").first.fill("two")
    output.get_by_label("Zf").first.press("Enter")
    expect(output).to_contain_text("not a complex number")


def test_awkward_names_typeset_as_text(notebook):
    output = notebook.show(
        r"ck.zbus_stepper({'a_b & 50%': (0, r'$\alpha}^ é', 1j), '#2': (0, r'$\alpha}^ é', 2j)}, step=2)"
    )
    expect(output).to_contain_text(r"between bus $\alpha}^ é and the reference")
    expect_typeset(output)


def slide(output, index, key):
    output.get_by_role("slider").nth(index).press(key)


def test_operating_states(notebook):
    output = notebook.show("ck.operating_states()")
    output.get_by_label("G1, 400 MW").uncheck()
    expect(output).to_contain_text("Alert state")
    slide(output, 1, "ArrowRight")
    expect(output).to_contain_text("Restorative state")


def test_base_mover(notebook):
    output = notebook.show("ck.base_mover(ck.load('five_bus'))")
    output.get_by_label("Base MVA").select_option("10")
    expect(output).to_contain_text("j0.012")
    expect_typeset(output)


def test_sequence_sets(notebook):
    output = notebook.show("ck.sequence_sets()")
    output.get_by_label("Example").select_option("out on b, back on c")
    expect(output).to_contain_text("0.866∠0°")
    expect_typeset(output)


def test_ybus_stepper(notebook):
    output = notebook.show("ck.ybus_stepper(ck.load('five_bus'), step=6)")
    click(output, "Next")
    expect(output).to_contain_text("−29.11")
    expect_typeset(output)


def test_tree_chooser(notebook):
    output = notebook.show(f"ck.tree_chooser({TYPED})")
    output.get_by_label("Element 5", exact=True).check()
    expect(output).to_contain_text("form a loop")
    output.get_by_label("Element 3", exact=True).uncheck()
    output.get_by_label("Matrix of").select_option("cut-sets, B")
    expect(output).to_contain_text("Cut-set of branch")
    expect_typeset(output)


def test_coupling_slider(notebook):
    output = notebook.show(f"ck.coupling_slider({TYPED}, step=4)")
    output.get_by_label("Frame").select_option("loop")
    click(output, "Next")
    expect(output).to_contain_text("round each loop")
    slide(output, 1, "ArrowLeft")
    expect(output).to_contain_text("0.62")
    expect_typeset(output)


def test_offset_explorer(notebook):
    output = notebook.show("ck.offset_explorer()")
    output.get_by_label("All three phases").check()
    expect(output.get_by_alt_text("phase a, b, c")).to_be_visible()
    slide(output, 0, "End")
    expect(output).to_contain_text("the peak is 2.76")


def test_fault_mover(notebook):
    output = notebook.show("ck.fault_mover(ck.load('five_bus'))")
    output.get_by_label("Fault at").select_option("line L3")
    expect(output).to_contain_text("at 50% of L3")  # only now is the slider enabled
    slide(output, 0, "End")
    expect(output).to_contain_text("at 100% of L3: 4.23 kA")


def test_flow_iterator(notebook):
    output = notebook.show("ck.flow_iterator(ck.load('double_circuit'))")
    click(output, "Next")
    expect(output).to_contain_text("Iteration 2")
    expect_typeset(output)
    output.get_by_label("Method").select_option("Newton")
    expect(output).to_contain_text("converges in 3 iterations")


def test_broken_conductor(notebook):
    output = notebook.show("ck.broken_conductor(ck.load('double_circuit'), 'Spur')")
    output.get_by_label("Short circuit").select_option("ag")
    expect(output).to_contain_text("Into the short circuit")
    expect_typeset(output)


def test_two_faults_in_the_connection_widget(notebook):
    output = notebook.show("ck.fault_connections(ck.load('double_circuit'), ck.ShuntFault('East', 'ag'))")
    output.get_by_label("And", exact=True).select_option("open conductor")
    output.get_by_label("At", exact=True).last.select_option("line Spur")
    output.get_by_label("With load").check()
    expect(output).to_contain_text("0.08255 kA")
    for title in ("sequence form", "network together"):
        click(output, "Next")
        expect(output).to_contain_text(title)
        expect_typeset(output)


def test_reduction_stepper(notebook):
    output = notebook.show("ck.reduction_stepper(ck.load('five_bus'), 3, step=3)")
    click(output, "Next")
    expect(output).to_contain_text("Delta to wye")
    output.get_by_label("Work in").select_option("MVA")
    expect_typeset(output)
    output.get_by_label("Fault at").select_option("2")
    expect(output).to_contain_text("Each element's own MVA")


def test_fault_switches(notebook):
    output = notebook.show("ck.fault_switches(ck.load('two_machine'), '1')")
    output.get_by_label("Phase a").uncheck()
    expect(output).to_contain_text("no impedance matrix: phase a carries no current")
    expect_typeset(output)


def test_tap_turner(notebook):
    output = notebook.show("ck.tap_turner(ck.load('ieee13_industrial'), 'T7')")
    output.get_by_label("Real prefault voltage").check()
    expect(output).to_contain_text("13.64")
    slide(output, 0, "ArrowRight")
    expect(output).to_contain_text("1.047")
    output.get_by_label("Transformer").select_option("T-AUX")
    expect(output).to_contain_text("T-AUX, from 50:GEN-1")


def test_winding_chooser(notebook):
    output = notebook.show("ck.winding_chooser()")
    output.get_by_label("High side", exact=True).select_option(label="grounded wye")
    expect(output).to_contain_text("8.965")
    output.get_by_label("Low side", exact=True).select_option(label="delta")
    expect(output).to_contain_text("no path")


def test_ansi_networks(notebook):
    output = notebook.show("ck.ansi_networks(ck.load('industrial_plant'), 'Main')")
    output.get_by_label("Network").select_option("interrupting")
    expect(output).to_contain_text("5-cycle breaker")
    output.get_by_label("Breaker, cycles").select_option("3")
    expect(output).to_contain_text("3-cycle breaker")
    expect_typeset(output)


def test_two_standards(notebook):
    plant = "ck.load('industrial_plant')" + "".join(
        f".change({m!r}, power_factor=0.8)" for m in ("G", "MS A", "MS B")
    )
    output = notebook.show(f"ck.two_standards({plant}, 'Main')")
    initial, parting = (output.get_by_role("row", name=name) for name in ("Initial", "contacts part"))
    expect(initial).to_contain_text(re.compile(r"\+8\.\d%"))
    before = parting.text_content()
    output.get_by_label("Contacts part at").select_option("0.25")
    expect(parting).not_to_have_text(before)
    output.get_by_label("Fault at").select_option("Utility")
    expect(initial).to_contain_text(re.compile(r"[+-][01]\.\d%"))
    expect_typeset(output)


def test_electrode_potential(notebook):
    output = notebook.show("ck.electrode_potential(60)")
    output.get_by_label("Electrode", exact=True).select_option("ring")
    output.get_by_label("Gravel").check()
    expect(output.get_by_alt_text(re.compile("A buried ring.*touch 678 V"))).to_be_visible()


def test_grid_designer(notebook):
    output = notebook.show("ck.grid_designer(ck.load_site('square_with_rods'))")
    expect(output).to_contain_text("Safe, by both")
    output.get_by_label("Rods stand").select_option("inside")
    expect(output).to_contain_text("Not safe")
    output.get_by_label("Map", exact=True).select_option("leakage")
    expect(output.get_by_alt_text(re.compile("the rods carry"))).to_be_visible()
