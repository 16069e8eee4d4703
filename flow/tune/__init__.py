"""`sc tune`: the lossy settings that give the least area and energy for a loss."""
