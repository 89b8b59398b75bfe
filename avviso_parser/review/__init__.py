"""The review view: values on one side, the notice on the other. One page by itself, or within the server."""
