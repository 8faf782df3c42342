version: 1
chapters:
  - title: Advection and the mass balance
    aim: You can find a travel time from Darcy's law, and read the equation as a mass balance.
    pages: [equation, lesson-advection, lesson-darcy, lesson-balance]
  - title: Diffusion and dispersion
    aim: You can say how far a front spreads, and choose a dispersivity that suits the distance.
    pages:
      - lesson-walk
      - lesson-diffusion
      - lesson-dispersion
      - lesson-dispersivity
      - lesson-peclet
      - lesson-scale
      - problem-chloride
  - title: The bromide column
    aim: You can predict when a pulse of tracer leaves a column, and what a sample of it holds.
    pages: [lesson-bromide, lesson-plateau, lesson-flux]
  - title: Sorption
    aim: You can calculate a retardation factor, and say what it does to a breakthrough curve.
    pages: [lesson-kd, lesson-sorption, problem-column]
  - title: Decay
    aim: You can use a half-life to find how much solute reaches a well, and for how long.
    pages: [lesson-half-life, lesson-decay, lesson-solvent, problem-tank, problem-distance]
  - title: Spills and plumes
    aim: You can follow a spill or a plume as it spreads along the flow and across it.
    pages: [lesson-spill, problem-spill, lesson-dilution, lesson-missed, problem-plume]
  - title: Boundary conditions
    aim: You can say when the assumptions about the inlet and the outlet change an answer.
    pages: [lesson-inlets, lesson-outlet, lesson-periodic]
  - title: Tails and daughters
    aim: You can explain how slow exchange and the products of decay change the risk at a well.
    pages: [lesson-pumping, lesson-daughter]
  - title: Curved isotherms
    aim: You can turn a batch test into a travel time that depends on the concentration.
    pages: [lesson-stronger, problem-batch]
  - title: Layered soils
    aim: You can follow a solute through a liner, a barrier or a soil profile, and say which layer decides.
    pages: [lesson-liner, lesson-barrier, problem-nitrate]
  - title: Pitfalls of fitting
    aim: You can choose an experiment that decides between two explanations of one curve.
    pages: [lesson-ambiguity, lesson-two-stories, lesson-two-tails]
  - title: Forecasts and their uncertainty
    aim: You can say how sure a forecast is, what to measure next, and how strong a source may be.
    pages: [lesson-uncertainty, problem-clean-up]
