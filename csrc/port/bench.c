/* Many solves, summed up in the JSON of fms-opt bench (docs/c-api.md). */
#include "cpu.h"
#include "print.h"
#include "run.h"

#ifdef __clang__
#define COMPILER "clang " __clang_version__
#else
#define COMPILER "gcc " __VERSION__
#endif

#define CACHE_LINE_BYTES 32u /* The shortest in use. */

typedef struct {
    uint64_t min_ns, median_ns, p99_ns, max_ns;
} spread;

static void insert_in_order(uint64_t *times_ns, uint32_t count, uint64_t time_ns) {
    for (; count > 0u && times_ns[count - 1u] > time_ns; count--) {
        times_ns[count] = times_ns[count - 1u];
    }
    times_ns[count] = time_ns;
}

/* The run has been solved once, so it is not refused here. */
static spread time_solves(fmsopt_run *run, const fmsopt_bench *bench, bool cold) {
    uint64_t *times_ns = bench->times_ns;
    (void)fmsopt_run_solve(run);
    for (uint32_t count = 0; count < run->runs; count++) {
        for (size_t i = 0; cold && i < bench->evictor_bytes; i += CACHE_LINE_BYTES) {
            bench->evictor[i]++;
        }
        (void)fmsopt_run_solve(run);
        insert_in_order(times_ns, count, run->solve_ns);
    }
    /* Nearest rank: each figure is the time of a solve that took place. */
    const uint32_t last = run->runs - 1u;
    return (spread){times_ns[0], times_ns[last / 2u], times_ns[last - run->runs / 100u],
                    times_ns[last]};
}

static void print_value(const char *key, const char *value) {
    SAY(",\n  \"", key, "\": ", value);
}

static void print_string(const char *key, const char *text) {
    print_value(key, "\"");
    for (; *text != '\0'; text++) {
        const bool plain = *text >= ' ' && *text <= '~' && *text != '"' && *text != '\\';
        const char letter[] = {plain ? *text : '?', '\0'};
        SAY(letter);
    }
    SAY("\"");
}

static void print_spread(const char *key, const spread *times) {
    print_value(key, "{\"min_s\": ");
    SAY(fmsopt_seconds(times->min_ns).text,
        ", \"median_s\": ", fmsopt_seconds(times->median_ns).text,
        ", \"p99_s\": ", fmsopt_seconds(times->p99_ns).text,
        ", \"max_s\": ", fmsopt_seconds(times->max_ns).text, "}");
}

static void print_load(const fmsopt_run *run) {
    const fmsopt_header *header = &run->load.header;
    print_value("nodes", fmsopt_whole(header->node_count * header->level_count).text);
    print_value("edges", fmsopt_whole(run->result.edges).text);
    print_value("workspace_bytes", fmsopt_whole(run->needed_bytes).text);
    print_value("load_bytes", fmsopt_whole(run->load.bounds.load_bytes).text);
    print_value("solved", run->result.outcome == FMSOPT_SOLVED ? "true" : "false");
    print_string("digest", fmsopt_hex(run->result.digest).text);
}

int fmsopt_run_bench(fmsopt_run *run, const fmsopt_bench *bench) {
    if (run->runs > bench->max_runs) {
        COMPLAIN("--runs: too many. Give at most ", fmsopt_whole(bench->max_runs).text, ".");
        return FMSOPT_EXIT_INPUT;
    }
    const int status = fmsopt_run_solve(run);
    if (status != FMSOPT_EXIT_DONE) {
        return status;
    }
    SAY("{\n  \"format\": \"fms-opt bench\",\n  \"version\": 1");
    print_load(run);
    print_string("processor", bench->processor);
    print_string("system", bench->system);
    print_string("compiler", COMPILER);
    print_string("kernel", fmsopt_kernel_name(run->kernel));
    print_value("runs", fmsopt_whole(run->runs).text);

    spread warm = time_solves(run, bench, false);
    print_value("solve_s", fmsopt_seconds(warm.median_ns).text);
    print_spread("warm", &warm);
    if (bench->evictor == NULL) {
        print_value("cold", "null");
    } else {
        const spread cold = time_solves(run, bench, true);
        print_spread("cold", &cold);
    }
    if (run->kernel != FMSOPT_KERNEL_SCALAR) {
        run->kernel = FMSOPT_KERNEL_SCALAR;
        warm = time_solves(run, bench, false);
    }
    print_value("scalar_solve_s", fmsopt_seconds(warm.median_ns).text);
    print_string("scalar_digest", fmsopt_hex(run->result.digest).text);
    print_value("paper_solve_s", "281.0");
    print_string("paper_note", "the paper's time is from another machine");
    print_value("against", "null");
    SAY("\n}\n");
    return FMSOPT_EXIT_DONE;
}
