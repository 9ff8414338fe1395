#version 450
layout(binding = 0) buffer Data { uint word; };
void main() { word = word * word + 1; }
