"""Small tools that know nothing of beams or units: errors, files, text, roots and parabolas."""
