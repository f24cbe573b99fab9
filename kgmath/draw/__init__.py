"""Pictures: diagrams with gaps at their undercrossings, and scenes in three dimensions."""
