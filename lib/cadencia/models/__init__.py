"""Models of equipment. Each module holds one model: its parameters, its chain and its indices.

====================  =====================================================================
``transformer``       a transformer that wears in stages, and also fails at random
``line``              a transmission line with wear, inspections and two kinds of work
``line_uncertainty``  distributions for a line's inputs, and its cost under other assumptions
``hidden_failures``   protection whose failures stay hidden until a test or a demand
``renewal``           any life distribution, with renewal at fixed intervals
``protection``        protection that fails more often when it is tested less often
``relay``             a relay with a self-test, and the line that it protects
``scheme``            one relay or a pair, tested by the calendar, with prices
====================  =====================================================================

A model is a frozen dataclass. Use ``dataclasses.replace`` to make a copy with some fields changed.
Its rates and durations may be arrays, which broadcast. Two models are equal if their fields have
the same shapes and values.
"""
