"""The one place that reads users' text tables. Start at `fms_opt.text.table.open_table`."""
