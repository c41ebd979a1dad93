"""People's side of work orders: being told of them, and answering them."""
