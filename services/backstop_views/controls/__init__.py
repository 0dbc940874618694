"""Who may send what, what waits for approval, and who sent what."""
