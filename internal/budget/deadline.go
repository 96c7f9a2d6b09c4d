package budget

import (
	"context"
	"time"
)

// ShareOfTime returns a context that ends after a share of the time that ctx has left. Without a deadline it is ctx.
func ShareOfTime(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}
