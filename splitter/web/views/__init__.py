"""Thin views: find the viewer, validate, call an action, render."""
