"""This year's advice: an adopted procedure applied to the real data, and those data beside what was foreseen."""
