"""What the OpenGL and WebGPU front ends share."""
