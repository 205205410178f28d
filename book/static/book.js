// A page opened from a disk may not read its neighbours, so search lists its results without extracts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
