"""Each clearing agency's numbers, as data with citations. FICC and NSCC differ here and nowhere else."""
