"""Files that hold other files. Each module opens one kind, and `unwrap` goes down through them all."""
