"""How much: a response's median or share along another variable, with a band."""
