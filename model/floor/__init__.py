"""What a design means on the shop floor: the order of machines, traffic, duplicates, headroom and the parts' sizes."""
