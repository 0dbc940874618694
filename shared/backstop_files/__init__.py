"""Reading what people and banks save."""
