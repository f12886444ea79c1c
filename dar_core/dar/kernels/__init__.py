"""The compiled hot path: serial numba kernels that release the GIL.

The kernels are general in the order and the number of components, so one compilation serves every
model. They work in blocks of observations with one short loop per step, which is the shape that
LLVM vectorises.
"""
