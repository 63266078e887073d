"""What every kind of split has: its life, people, items, ratings, links, runs and history."""
