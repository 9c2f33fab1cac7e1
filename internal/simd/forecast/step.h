// One vector of Step, for every instruction set. The including file names the
// registers, and defines the operations: MINUS(b, a, d) is d = a - b, and LOAD and
// STORE take the offset of a field of Block.

#define HALF_64 $0x3FE0000000000000
#define SLOW_RATE_64 $0x3FC0000000000000
#define MEMORY_RATE_64 $0x3F90000000000000
#define RECENT_RATE_64 $0x3FB0000000000000

// INCREASE adds v to a field in the lanes that are OK. It spoils v and U.
#define INCREASE(field, v) \
	BITAND(OK, v, v); \
	LOAD(field, U); \
	PLUS(v, U, U); \
	STORE(U, field)

#define INCREASE_BY_PRODUCT(field, a, b) \
	TIMES(a, b, T); \
	INCREASE(field, T)

// REPLACE sets a field to v in the lanes that are OK.
#define REPLACE(field, v) \
	LOAD(field, U); \
	BITCLEAR(OK, U, U); \
	BITAND(OK, v, T); \
	BITOR(T, U, U); \
	STORE(U, field)

// APPROACH moves a field towards T at a rate, and leaves it in U.
#define APPROACH(field, rate) \
	LOAD(field, U); \
	MINUS(U, T, T); \
	INCREASE_BY_PRODUCT(field, rate, T)

#define DIFFERENCE(field, less, d) \
	LOAD(field, d); \
	LOAD(less, T); \
	MINUS(T, d, d)

// PREDICT leaves the error in E, and the centred regression in X, S and Y.
#define PREDICT \
	DIFFERENCE(Block_Previous, Block_MeanX, X); \
	DIFFERENCE(Block_Slow, Block_MeanS, S); \
	LOAD(Block_Phi, Y); \
	TIMES(X, Y, Y); \
	LOAD(Block_Beta, T); \
	TIMES(S, T, T); \
	PLUS(T, Y, Y); \
	LOAD(Block_MeanY, T); \
	PLUS(Y, T, T); \
	LOAD_VALUE(E); \
	MINUS(T, E, E); \
	PLUS(E, Y, Y)

// SCORE is Spread, the gate, and the normal score Z.
#define SCORE \
	LOAD(Block_Weight, T); \
	PLUS(ONE, T, T); \
	OVER(T, ONE, SHARE); \
	LOAD(Block_Squares, T); \
	LOAD(Block_Freedom, U); \
	OVER(U, T, VARIANCE); \
	LOAD(Block_Local, T); \
	MINUS(VARIANCE, T, EXCESS); \
	LOAD(Block_Follow, Z); \
	TIMES(EXCESS, Z, Z); \
	PLUS(VARIANCE, Z, Z); \
	LARGER(EXCESS, Z, Z); \
	LOAD(Block_Floor, T); \
	LARGER(T, Z, Z); \
	PLUS(ONE, SHARE, T); \
	TIMES(T, Z, Z); \
	TIMES(E, E, U); \
	LOAD(Block_Gate, T); \
	TIMES(Z, T, T); \
	BELOW(T, U, OK); \
	PLUS(Z, U, T); \
	TIMES(HALF, T, T); \
	TIMES(SHARE, T, T); \
	PLUS(T, Z, Z); \
	ROOT(Z, Z); \
	OVER(Z, E, Z)

// REGRESS updates Welford's sums and the regressors. It spoils X and SHARE.
#define REGRESS \
	INCREASE_BY_PRODUCT(Block_MeanX, SHARE, X); \
	INCREASE_BY_PRODUCT(Block_MeanS, SHARE, S); \
	INCREASE_BY_PRODUCT(Block_MeanY, SHARE, Y); \
	MINUS(SHARE, ONE, SHARE); \
	TIMES(SHARE, X, T); \
	INCREASE_BY_PRODUCT(Block_XX, X, T); \
	TIMES(SHARE, X, X); \
	INCREASE_BY_PRODUCT(Block_XS, S, X); \
	INCREASE_BY_PRODUCT(Block_XY, Y, X); \
	TIMES(SHARE, S, X); \
	INCREASE_BY_PRODUCT(Block_SS, S, X); \
	INCREASE_BY_PRODUCT(Block_SY, Y, X); \
	TIMES(E, E, Y); \
	INCREASE_BY_PRODUCT(Block_Squares, SHARE, Y); \
	BITAND(OK, ONE, T); \
	INCREASE(Block_Weight, T); \
	INCREASE(Block_Freedom, T); \
	LOAD(Block_Previous, T); \
	APPROACH(Block_Slow, SLOW); \
	LOAD_VALUE(X); \
	REPLACE(Block_Previous, X)

// REMEMBER updates the recent variance and mean. Y is the squared error.
#define REMEMBER \
	LOAD(Block_Local, X); \
	PLUS(VARIANCE, X, X); \
	LOAD(Block_Floor, T); \
	PLUS(T, X, X); \
	OVER(X, EXCESS, X); \
	MINUS(VARIANCE, Y, Y); \
	INCREASE_BY_PRODUCT(Block_Clusters, X, Y); \
	INCREASE_BY_PRODUCT(Block_Swings, X, EXCESS); \
	LOAD(Block_LastError, T); \
	MINUS(T, E, T); \
	TIMES(T, T, T); \
	TIMES(HALF, T, T); \
	APPROACH(Block_Local, RECENT); \
	REPLACE(Block_LastError, E); \
	INCREASE_BY_PRODUCT(Block_ScoreSquares, Z, Z); \
	BITAND(Z, Z, T); \
	APPROACH(Block_Recent, RECENT); \
	INCREASE_BY_PRODUCT(Block_RecentSquares, U, U); \
	BITAND(Z, Z, T); \
	APPROACH(Block_Memory, MEMORY); \
	INCREASE_BY_PRODUCT(Block_MemorySquares, U, U)

// ANSWER sets every bit, which is a NaN, in the lanes that are not OK.
#define ANSWER \
	LOAD(Block_Gain, T); \
	TIMES(T, Z, Z); \
	BITOR_NOT(OK, Z, Z); \
	STORE_SCORE(Z)

#define STEP PREDICT; SCORE; REGRESS; REMEMBER; ANSWER
