"""Each member between its joints: its sections as they are cut, its effective lengths, its checks and its remedy."""
