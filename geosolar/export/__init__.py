"""What geosolar hands to people and to other programs."""
