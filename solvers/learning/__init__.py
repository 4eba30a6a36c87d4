"""Tastes, tie strengths and shopping groups, learned from what shoppers bought and whom they know."""
