"""The working behind every amount that a notice states. Importing a module here registers its notices."""
