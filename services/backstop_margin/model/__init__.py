"""The VaR model's arithmetic, which is all that needs numpy.

Every machine must give the same cents. Scenario losses are exact integers. Prices are doubles, but use only
addition, subtraction, multiplication and division in a fixed order, which IEEE 754 defines to the last bit.
"""
