"""Each kind of step, declared once: its settings, files, cost and figures. `order` lists them."""
