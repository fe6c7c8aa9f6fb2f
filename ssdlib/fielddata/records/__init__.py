"""What a census holds: its sightings, its visits, and the fates between those."""
