"""Decisions: criteria, scores, weights, rankings and the search for trade-offs."""
