"""Hall's two learners, which compare a state with stored instances."""
