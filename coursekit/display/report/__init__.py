"""The study report: its content as plain blocks, set either as a page of HTML or as a workbook."""
