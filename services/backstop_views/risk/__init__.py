"""The VaR calculator and the backtest report, which use the margin service's model and need no house."""
