"""What a bank reports: ISO 20022 statements, Fedwire messages and BAI2."""
