"""What the map, the timeline and the plots share: pens, text, ticks and legends."""
