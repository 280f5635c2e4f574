"""Helpers shared by the tests that drive Padloom from outside."""
