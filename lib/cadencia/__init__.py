"""How often should power-transmission equipment be maintained?"""
