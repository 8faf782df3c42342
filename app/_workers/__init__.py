"""Slow work in other processes. In a thread it would hold the lock that every slider needs."""
