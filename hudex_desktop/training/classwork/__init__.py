"""A class's exams and homework as a desktop sees them, and its gradebook."""
