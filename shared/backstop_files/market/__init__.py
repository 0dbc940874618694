"""Files of securities and holdings, as the Treasury and the New York Fed publish them."""
