"""The rounds for many cases at once, on arrays. Only a stress test needs them, or numpy.

They are worked on arrays of whole cents, which seeded tests hold equal to the live rules, to the cent.
"""
