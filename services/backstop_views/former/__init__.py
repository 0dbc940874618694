"""FICC's loss allocation as it was before SR-FICC-2017-022, as a what-if."""
