"""Planning again, with what an earlier plan has already settled."""
