/* A Gauss-Newton step on a series as plain C loops, with the sizes of `train --task narma10`.
 *
 * It does the arithmetic of a step whose first trial succeeds: the nodes with their read-out, the tangents, the normal
 * equations and their solution, the nodes and read-out of the trial, and the held-out steps. Its table and targets are
 * arbitrary small numbers, since only the time counts.
 *
 *   cc -O3 -march=native -ffast-math -DPOINTS=4 plain_step.c -lm && ./a.out STEPS
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PERIOD = 50, LOOPS = 4, REACH = 600, LEAD = 50, SCORED = 100, SLOTS = (LEAD + SCORED) * PERIOD };
/* Pieces side by side, the groups that are fitted and held out, and the weights before the read-out. */
enum { LANES = 16, PIECES = 90, GROUPS = 6, HELD_GROUPS = 2, INNER = PERIOD * (2 + LOOPS), WIDE = 304, ALL = 352 };

typedef float Row[LANES] __attribute__((aligned(64)));
typedef float Tangent[WIDE] __attribute__((aligned(64)));

static const int delays[LOOPS] = {51, 97, 250, 600};
static float weights[PERIOD][2 + LOOPS], table[POINTS + 1][POINTS + 1], readout[PERIOD];
static Row inputs[LEAD + SCORED], x[REACH + SLOTS][POINTS], a[SLOTS][POINTS], ends[SLOTS + 1];
static Tangent ring[REACH + 1][POINTS];
static double rows[SCORED][ALL] __attribute__((aligned(64))), gram[ALL][ALL] __attribute__((aligned(64))), result;

static void forward(void) {
    for (int n = 0; n < SLOTS; n++) {
        const float *w = weights[n % PERIOD];
        Row f[POINTS];
        for (int q = 0; q < POINTS; q++)
            for (int i = 0; i < LANES; i++) {
                float sum = w[0] * inputs[n / PERIOD][i] + w[1];
                for (int d = 0; d < LOOPS; d++) sum += w[2 + d] * x[REACH + n - delays[d]][q][i];
                a[n][q][i] = sum;
                f[q][i] = sinf(sum);
            }
        for (int q = 0; q <= POINTS; q++) {
            float *restrict out = q < POINTS ? x[REACH + n][q] : ends[n + 1];
            for (int i = 0; i < LANES; i++) {
                float sum = table[q][POINTS] * ends[n][i];
                for (int r = 0; r < POINTS; r++) sum += table[q][r] * f[r][i];
                out[i] = sum;
            }
        }
    }
}

/* Takes the derivatives of x in all weights through a slot. They start from a floor, lest they turn subnormal. */
static void advance(int n, int lane, float *restrict end) {
    const float *w = weights[n % PERIOD];
    Tangent f[POINTS];
    for (int q = 0; q < POINTS; q++) {
        float slope = cosf(a[n][q][lane]), *own = f[q] + n % PERIOD * (2 + LOOPS);
        const float *past[LOOPS];
        for (int d = 0; d < LOOPS; d++) past[d] = ring[(n + REACH + 1 - delays[d]) % (REACH + 1)][q];
        for (int k = 0; k < WIDE; k++) {
            float sum = 1e-20f;
            for (int d = 0; d < LOOPS; d++) sum += slope * w[2 + d] * past[d][k];
            f[q][k] = sum;
        }
        own[0] += slope * inputs[n / PERIOD][lane];
        own[1] += slope;
        for (int d = 0; d < LOOPS; d++) own[2 + d] += slope * x[REACH + n - delays[d]][q][lane];
    }
    for (int q = 0; q <= POINTS; q++) {
        float *out = q < POINTS ? ring[n % (REACH + 1)][q] : end;
        for (int k = 0; k < WIDE; k++) {
            float sum = table[q][POINTS] * end[k];
            for (int r = 0; r < POINTS; r++) sum += table[q][r] * f[r][k];
            out[k] = sum;
        }
    }
}

static void tangents(int lane) {
    Tangent end = {0}, output;
    memset(ring, 0, sizeof ring);
    for (int step = 0; step < LEAD + SCORED; step++) {
        memset(output, 0, sizeof output);
        for (int slot = 0; slot < PERIOD; slot++) {
            advance(step * PERIOD + slot, lane, end);
            for (int k = 0; step >= LEAD && k < WIDE; k++) output[k] += readout[slot] * end[k];
        }
        for (int k = 0; step >= LEAD && k < INNER; k++) rows[step - LEAD][k] = output[k];
    }
}

/* Adds a piece's rows to the normal equations, from a column on. The last two hold the bias's 1 and the residual. */
static void add_rows(int lane, int first) {
    for (int step = 0; step < SCORED; step++) {
        for (int slot = 0; slot < PERIOD; slot++) rows[step][INNER + slot] = ends[(LEAD + step) * PERIOD + slot + 1][lane];
        rows[step][ALL - 2] = 1;
        rows[step][ALL - 1] = inputs[step][lane];
    }
    for (int i = first; i < ALL; i++)
        for (int step = 0; step < SCORED; step += 4)
            for (int j = i & ~3; j < ALL; j++)
                for (int k = step; k < step + 4; k++) gram[i][j] += rows[k][i] * rows[k][j];
}

/* Cholesky's elimination of the damped equations. The substitution after it takes no time to speak of. */
static void solve(int first) {
    for (int k = first; k < ALL - 1; k++)
        for (int i = k + 1; i < ALL; i++) {
            double ratio = gram[k][i] / (gram[k][k] + 1);
            for (int j = i; j < ALL; j++) gram[i][j] -= ratio * gram[k][j];
        }
    result += gram[ALL - 1][ALL - 1];
    memset(gram, 0, sizeof gram);
}

/* With the inner weights, or for the read-out alone. */
static void fit(int first) {
    for (int piece = 0; piece < PIECES; piece++) {
        int lane = piece % (PIECES / GROUPS);
        if (lane == 0) forward();
        if (first == 0) tangents(lane);
        add_rows(lane, first);
    }
    solve(first);
}

static void fill(float *values, size_t bytes, float size) {
    for (size_t i = 0; i < bytes / sizeof(float); i++) values[i] = size * (2.f * rand() / RAND_MAX - 1);
}

/* Prints the seconds of a step as the mean of so many, and a result that keeps the compiler from dropping the work. */
int main(int count, char **arguments) {
    int steps = count > 1 ? atoi(arguments[1]) : 1;
    fill(weights[0], sizeof weights, 0.5f);
    fill(table[0], sizeof table, 0.2f);
    fill(readout, sizeof readout, 1);
    fill(inputs[0], sizeof inputs, 1);
    forward();
    clock_t started = clock();
    for (int step = 0; step < steps; step++) {
        fit(INNER);
        fit(0);
        fit(INNER);
        for (int group = 0; group < HELD_GROUPS; group++) forward();
    }
    printf("%f %g\n", (double) (clock() - started) / CLOCKS_PER_SEC / steps, result);
}
