"""Results and studies as CSV tables, and a member as a solid for ParaView."""
