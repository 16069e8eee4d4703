"""What people write and what we store: documents, text, errors, whole files, and finding programs."""
