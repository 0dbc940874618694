"""The VaR model's arithmetic, which is all that needs numpy.

Every machine must give the same cents. Scenario losses are exact integers. Prices and the minimum margin are
doubles, but use only the four operations and square roots in a fixed order, which IEEE 754 defines to the last bit.
"""
