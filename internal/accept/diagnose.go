package accept

// Diagnosis is what is wrong.
type Diagnosis struct{}
