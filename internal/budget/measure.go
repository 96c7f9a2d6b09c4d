package budget

import "context"

// Measure runs a method, and returns the work that it has spent.
func Measure(ctx context.Context, run func(context.Context) error) (spent Work, err error) {
	_, _, ended := Turns(ctx, Contender[struct{}]{Weight: 1, Run: func(ctx context.Context) (none struct{}, _ error) {
		err = run(ctx)
		spent = Work(ctx.Value(accountKey{}).(*account).spent.Load())
		return none, nil
	}})
	if err != nil {
		return spent, err
	}
	return spent, ended
}
