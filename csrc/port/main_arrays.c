/* The runner for a board with no files: it solves the load that is compiled in, and checks the
 * digest. With -DFMSOPT_BENCH_RUNS=N it times N solves, and prints the JSON of fms-opt bench. */
#include "arrays.h"
#include "print.h"

#ifndef FMSOPT_BOARD_NAME
#define FMSOPT_BOARD_NAME "unnamed board"
#endif

static int solve(fmsopt_run *run) {
#ifdef FMSOPT_BENCH_RUNS
    static uint64_t times_ns[FMSOPT_BENCH_RUNS];
    const fmsopt_bench bench = {times_ns, FMSOPT_BENCH_RUNS, NULL, 0u, FMSOPT_BOARD_NAME, "none"};
    run->runs = FMSOPT_BENCH_RUNS;
    return fmsopt_run_bench(run, &bench);
#else
    const int status = fmsopt_run_solve(run);
    if (status == FMSOPT_EXIT_DONE) {
        (void)fmsopt_run_report(run); /* A load with no route has a digest to match too. */
        fmsopt_print_fact("check", run->result.digest == fmsopt_kit_digest ? "passed" : "FAILED");
    }
    return status;
#endif
}

int main(void) {
    static fmsopt_run run;
    int status = fmsopt_run_open(&run, &fmsopt_kit_job);
    if (status == FMSOPT_EXIT_DONE) {
        status = solve(&run);
    }
    if (status == FMSOPT_EXIT_DONE && run.result.digest != fmsopt_kit_digest) {
        COMPLAIN("the digest should be ", fmsopt_hex(fmsopt_kit_digest).text, ". See PORTING.md.");
        return FMSOPT_EXIT_FAILED;
    }
    return status;
}
