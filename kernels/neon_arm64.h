// Vector instructions that Go's arm64 assembler lacks, as encodings.
//
// Arguments are register numbers in Go's order, sources first: FSUB_2D(m, n, d)
// is Vd = Vn - Vm. TestNEONEncodings disassembles every macro here and compares
// it with its name.

#define THREE(op, m, n, d) WORD $((op) | ((m)<<16) | ((n)<<5) | (d))
#define TWO(op, n, d) WORD $((op) | ((n)<<5) | (d))

#define FADD_2D(m, n, d) THREE(0x4E60D400, m, n, d)
#define FSUB_2D(m, n, d) THREE(0x4EE0D400, m, n, d)
#define FMUL_2D(m, n, d) THREE(0x6E60DC00, m, n, d)
#define FDIV_2D(m, n, d) THREE(0x6E60FC00, m, n, d)
#define FMAX_2D(m, n, d) THREE(0x4E60F400, m, n, d)
#define FMIN_2D(m, n, d) THREE(0x4EE0F400, m, n, d)
#define FADDP_2D(m, n, d) THREE(0x6E60D400, m, n, d)
#define FMAXP_2D(m, n, d) THREE(0x6E60F400, m, n, d)
#define FCMGT_2D(m, n, d) THREE(0x6EE0E400, m, n, d)
#define FCMGE_2D(m, n, d) THREE(0x6E60E400, m, n, d)
#define FABS_2D(n, d) TWO(0x4EE0F800, n, d)
#define FSQRT_2D(n, d) TWO(0x6EE1F800, n, d)

#define FADD_4S(m, n, d) THREE(0x4E20D400, m, n, d)
#define FSUB_4S(m, n, d) THREE(0x4EA0D400, m, n, d)
#define FMUL_4S(m, n, d) THREE(0x6E20DC00, m, n, d)
#define FDIV_4S(m, n, d) THREE(0x6E20FC00, m, n, d)
#define FMAX_4S(m, n, d) THREE(0x4E20F400, m, n, d)
#define FMAXP_4S(m, n, d) THREE(0x6E20F400, m, n, d)
#define FCMGT_4S(m, n, d) THREE(0x6EA0E400, m, n, d)
#define FABS_4S(n, d) TWO(0x4EA0F800, n, d)

// Two float64 narrowed into the low, or the high, half of Vd.
#define FCVTN_2S(n, d) TWO(0x0E616800, n, d)
#define FCVTN2_4S(n, d) TWO(0x4E616800, n, d)

#define FMIN_4S(m, n, d) THREE(0x4EA0F400, m, n, d)
#define FADDP_4S(m, n, d) THREE(0x6E20D400, m, n, d)
#define MUL_4S(m, n, d) THREE(0x4EA09C00, m, n, d)
#define FCVTZS_4S(n, d) TWO(0x4EA1B800, n, d)
#define SCVTF_4S(n, d) TWO(0x4E21D800, n, d)
#define SCVTF_2D(n, d) TWO(0x4E61D800, n, d)
#define SXTL_2D(n, d) TWO(0x0F20A400, n, d)
#define FCMEQ_2D(m, n, d) THREE(0x4E60E400, m, n, d)
#define FCVTZS_2D(n, d) TWO(0x4EE1B800, n, d)

// The NM forms take the other operand of a NaN.
#define FMAXNM_2D(m, n, d) THREE(0x4E60C400, m, n, d)
#define FMINNM_2D(m, n, d) THREE(0x4EE0C400, m, n, d)
#define FCVTNS_2D(n, d) TWO(0x4E61A800, n, d)
#define CMGT_8H(m, n, d) THREE(0x4E603400, m, n, d)
#define SABD_8H(m, n, d) THREE(0x4E607400, m, n, d)

#define SMAX_8H(m, n, d) THREE(0x4E606400, m, n, d)
#define SMIN_8H(m, n, d) THREE(0x4E606C00, m, n, d)
#define SQRDMULH_8H(m, n, d) THREE(0x6E60B400, m, n, d)
#define FCVTNS_4S(n, d) TWO(0x4E21A800, n, d)
#define FSQRT_4S(n, d) TWO(0x6EA1F800, n, d)
#define SADDLP_4S(n, d) TWO(0x4E602800, n, d)

// The products of the low, or the high, four int16 are added to Vd.
#define SMLAL_4S(m, n, d) THREE(0x0E608000, m, n, d)
#define SMLAL2_4S(m, n, d) THREE(0x4E608000, m, n, d)

// Integers narrowed, with saturation, into the low, or the high, half of Vd.
#define SQXTN_2S(n, d) TWO(0x0EA14800, n, d)
#define SQXTN2_4S(n, d) TWO(0x4EA14800, n, d)
#define SQXTN_4H(n, d) TWO(0x0E614800, n, d)
#define SQXTN2_8H(n, d) TWO(0x4E614800, n, d)

#define CMHI_16B(m, n, d) THREE(0x6E203400, m, n, d)
#define CMHI_2D(m, n, d) THREE(0x6EE03400, m, n, d)
#define BIC_16B(m, n, d) THREE(0x4E601C00, m, n, d)
#define ORN_16B(m, n, d) THREE(0x4EE01C00, m, n, d)
#define UQSUB_16B(m, n, d) THREE(0x6E202C00, m, n, d)
#define MUL_8H(m, n, d) THREE(0x4E609C00, m, n, d)
#define UADDLP_8H(n, d) TWO(0x6E202800, n, d)
#define UADDLP_4S(n, d) TWO(0x6E602800, n, d)
#define UADDLP_2D(n, d) TWO(0x6EA02800, n, d)
