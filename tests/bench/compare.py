"""Runs hambridge and the baselines in turn, and prints their medians and the targets.

usage: compare.py HAMBRIDGE NODE_RED_JS RUNS
"""
import json
import statistics
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
ROWS = {
    "idle_rss_mib": "Idle memory, MiB",
    "peak_rss_mib": "Peak memory, MiB",
    "idle_wakeups_per_s": "Idle wake-ups a second",
    "startup_ms": "Start to first message, ms",
    "p50_ms": "Median latency at 100/s, ms",
    "p99_ms": "99th percentile, ms",
    "paced_cpu_us_per_msg": "CPU a message at 100/s, µs",
    "burst_msg_per_s": "Burst, messages a second",
    "burst_cpu_us_per_msg": "CPU a message in the burst, µs",
}


def run(script, *arguments):
    output = subprocess.run([sys.executable, script, *arguments], cwd=HERE, check=True,
                            stdout=subprocess.PIPE, text=True).stdout
    print(output, end="", file=sys.stderr, flush=True)
    return json.loads(output)


def is_sound(result):
    return (result.get("verifies", True) and result["burst_in_order"]
            and not any(result[key] for key in ["paced_lost", "burst_lost", "not_qos1"]))


def figure(value):
    return "" if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def main():
    program, node_red, runs = sys.argv[1:]
    contenders = {
        **{f"hambridge, MQTT {version}":
           ["--template", "hambridge.yaml", "--", "env", f"MQTT_VERSION={version}",
            program, "run", "-c", "@WORK_DIR@/hambridge.yaml"] for version in ["5", "3.1.1"]},
        "Python": ["--", sys.executable, "python_gateway.py"],
        "Node-RED": ["--template", "node-red-flow.json", "--template", "node-red-settings.js", "--",
                     "node", node_red, "--no-telemetry", "-u", "@WORK_DIR@",
                     "-s", "@WORK_DIR@/node-red-settings.js"],
        "Bare publisher": ["--floor"],
    }
    results = {name: [] for name in contenders}
    for _ in range(int(runs)):
        for name, arguments in contenders.items():
            results[name].append(run("bench.py", "--name", name, *arguments))
    backlog = run("backlog.py", program)
    if not backlog["all_in_order"] or not all(map(is_sound, sum(results.values(), []))):
        sys.exit("a run lost, reordered or misread messages, so there are no figures")

    medians = {name: {key: statistics.median(each[key] for each in done)
                      for key in ROWS if key in done[0]} for name, done in results.items()}
    print("| |", " | ".join(medians), "|\n|---|" + "---:|" * len(medians))
    for key, label in ROWS.items():
        print(f"| {label} |", " | ".join(figure(each.get(key)) for each in medians.values()), "|")
    print("\nA backlog of a million:", ", ".join(
        f"{key} {figure(value)}" for key, value in backlog.items() if key != "all_in_order"))

    ours, ours_as_baselines, python, red, _ = medians.values()
    print("\n| Target | Limit | Reached | |\n|---|---:|---:|---|")
    for label, reached, limit, at_most in [
        ("Idle memory at most 1/7 of Node-RED's, MiB",
         ours["idle_rss_mib"], red["idle_rss_mib"] / 7, True),
        ("Peak memory with a backlog of a million, MiB", backlog["peak_rss_mib"], 32, True),
        ("Median latency no worse than Node-RED's, ms", ours["p50_ms"], red["p50_ms"], True),
        *((f"Burst rate on MQTT {version} at least {label}", each["burst_msg_per_s"], limit, False)
          for version, each in [("5", ours), ("3.1.1", ours_as_baselines)]
          for label, limit in [("Python's", python["burst_msg_per_s"]),
                               ("0.85 of Node-RED's", 0.85 * red["burst_msg_per_s"])]),
        ("CPU for a paced message at most 1/3 of Node-RED's, µs",
         ours["paced_cpu_us_per_msg"], red["paced_cpu_us_per_msg"] / 3, True),
    ]:
        met = reached <= limit if at_most else reached >= limit
        print(f"| {label} | {figure(limit)} | {figure(reached)} | {'met' if met else 'missed'} |")


if __name__ == "__main__":
    main()
