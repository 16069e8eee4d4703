"""What runs keep: keys, finished steps and the output folder."""
