"""What each page holds. A page chooses tables from the views, and works nothing out."""
