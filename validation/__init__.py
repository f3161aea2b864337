"""The bundled study beside the paper that it reconstructs."""
