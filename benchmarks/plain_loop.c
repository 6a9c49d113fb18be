/* A recurrent folded network as a plain C loop, forward and back, on 32 windows side by side.
 *
 * It does the arithmetic that collocation needs in the neuron and the loops, and nothing else: no data, read-out or
 * update. Its table is filled with arbitrary small numbers, since only the time counts.
 *
 *   cc -O3 -march=native -ffast-math -DPOINTS=6 plain_loop.c -lm && ./a.out UPDATES
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LANES = 32, PERIOD = 50, SLOTS = 80 * PERIOD, LOOPS = 4, REACH = 700 };

typedef float Row[LANES] __attribute__((aligned(64)));

static const int delays[LOOPS] = {51, 97, 250, 600};
static float modulations[PERIOD][LOOPS], gradient[PERIOD][LOOPS], table[POINTS + 1][POINTS + 1];
static Row x[REACH + SLOTS][POINTS], x_error[REACH + SLOTS][POINTS], a[SLOTS][POINTS];
static Row drive[SLOTS], drive_error[SLOTS], ends[SLOTS + 1];

static void forward(void) {
    for (int n = 0; n < SLOTS; n++) {
        Row f[POINTS];
        for (int q = 0; q < POINTS; q++)
            for (int i = 0; i < LANES; i++) {
                float sum = drive[n][i];
                for (int d = 0; d < LOOPS; d++) sum += modulations[n % PERIOD][d] * x[REACH + n - delays[d]][q][i];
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

static void backward(void) {
    Row end_error = {0};
    memset(x_error, 0, sizeof x_error);
    for (int n = SLOTS - 1; n >= 0; n--) {
        Row error[POINTS + 1];
        for (int r = 0; r <= POINTS; r++)
            for (int i = 0; i < LANES; i++) {
                float sum = table[POINTS][r] * (end_error[i] + ends[n + 1][i]);
                for (int q = 0; q < POINTS; q++) sum += table[q][r] * x_error[REACH + n][q][i];
                error[r][i] = sum;
            }
        memcpy(end_error, error[POINTS], sizeof end_error);
        memset(drive_error[n], 0, sizeof(Row));
        for (int q = 0; q < POINTS; q++)
            for (int i = 0; i < LANES; i++) drive_error[n][i] += error[q][i] *= cosf(a[n][q][i]);
        for (int d = 0; d < LOOPS; d++) {
            float overlap = 0, modulation = modulations[n % PERIOD][d];
            const float *past = x[REACH + n - delays[d]][0], *own = error[0];
            float *restrict past_error = x_error[REACH + n - delays[d]][0];
            for (int i = 0; i < POINTS * LANES; i++) {
                overlap += own[i] * past[i];
                past_error[i] += modulation * own[i];
            }
            gradient[n % PERIOD][d] += overlap;
        }
    }
}

static void fill(float *values, size_t bytes, float size) {
    for (size_t i = 0; i < bytes / sizeof(float); i++) values[i] = size * (2.f * rand() / RAND_MAX - 1);
}

/* Prints the seconds of so many updates, and a result that keeps the compiler from dropping the work. */
int main(int count, char **arguments) {
    int updates = count > 1 ? atoi(arguments[1]) : 100;
    fill(modulations[0], sizeof modulations, 0.5f);
    fill(table[0], sizeof table, 0.2f);
    fill(drive[0], sizeof drive, 1);
    forward();
    backward();
    clock_t started = clock();
    for (int update = 0; update < updates; update++) {
        forward();
        backward();
    }
    printf("%f %g\n", (double) (clock() - started) / CLOCKS_PER_SEC, gradient[0][0] + drive_error[0][0]);
}
