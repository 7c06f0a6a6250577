"""Water, machines and money: the physical and economic models."""
