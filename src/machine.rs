//! How much memory this process may use, as Linux and Slurm tell it.

use std::path::Path;
use std::sync::LazyLock;

/// The default where nothing is known.
const FALLBACK: u64 = 4_000_000_000;
/// Enough for a small survey. Where half is less than this, up to three quarters are taken.
const SMALL_RUN: u64 = 64_000_000;
/// Address space that each thread takes and does not fill: its stack, and an arena of the allocator.
const RESERVED_PER_THREAD: u64 = 80 << 20;

/// Half of the least of what the machine, its control groups, `ulimit` and the Slurm job allow.
pub fn default_memory() -> u64 {
    static LIMIT: LazyLock<u64> = LazyLock::new(|| {
        let threads = std::thread::available_parallelism().map_or(1, |count| count.get() as u64);
        let limits = [system_limit(Path::new("/"), threads), slurm_limit()];
        limits
            .into_iter()
            .flatten()
            .min()
            .map_or(FALLBACK, |bytes| {
                (bytes / 2).max(SMALL_RUN.min(bytes / 4 * 3))
            })
    });
    *LIMIT
}

/// The largest resident size so far, where the system tells.
pub fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(number_after(&status, "VmHWM:")? << 10)
}

/// None if the label is absent, or is followed by a word such as `unlimited`.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let (_, rest) = text.split_once(label)?;
    rest.split_whitespace().next()?.parse().ok()
}

fn slurm_limit() -> Option<u64> {
    let variable = |name: &str| {
        std::env::var(name)
            .ok()?
            .parse::<u64>()
            .ok()
            .filter(|&number| number > 0)
    };
    let for_all_cpus =
        || Some(variable("SLURM_MEM_PER_CPU")? * variable("SLURM_CPUS_ON_NODE").unwrap_or(1));
    let megabytes = variable("SLURM_MEM_PER_NODE").or_else(for_all_cpus)?;
    Some(megabytes << 20)
}

/// `root` is where `proc` and `sys` are.
fn system_limit(root: &Path, threads: u64) -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(root.join(path)).unwrap_or_default();
    let mut limits = control_group_limits(
        root,
        &read("proc/self/cgroup"),
        &read("proc/self/mountinfo"),
    );
    limits
        .extend(number_after(&read("proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes << 10));
    let ulimits = read("proc/self/limits");
    limits.extend(number_after(&ulimits, "Max data size"));
    if let Some(space) = number_after(&ulimits, "Max address space") {
        // The allocator makes do with fewer arenas when space is short.
        limits.push(
            space
                .saturating_sub(threads * RESERVED_PER_THREAD)
                .max(space / 2),
        );
    }
    limits.into_iter().min()
}

/// The limits of the control group of this process and of all groups above it, in versions 1 and 2.
fn control_group_limits(root: &Path, memberships: &str, mounts: &str) -> Vec<u64> {
    let mut limits = Vec::new();
    for mount in mounts.lines() {
        // See proc_pid_mountinfo(5) for the fields, and cgroups(7) for the memberships.
        let Some((place, kind)) = mount.split_once(" - ") else {
            continue;
        };
        let [_, _, _, mounted_group, mount_point, ..] = place.split(' ').collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let (controller, file) = match kind.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => ("", "memory.max"),
            ["cgroup", _, options] if lists(options, "memory") => {
                ("memory", "memory.limit_in_bytes")
            }
            _ => continue,
        };
        for membership in memberships.lines() {
            let [_, controllers, group] = membership.splitn(3, ':').collect::<Vec<_>>()[..] else {
                continue;
            };
            if !lists(controllers, controller) {
                continue;
            }
            // In a container, only the part of the tree from its own group down is mounted.
            let below_mount = Path::new(group)
                .strip_prefix(mounted_group)
                .unwrap_or(Path::new(""));
            for level in below_mount.ancestors() {
                let path = root
                    .join(mount_point.trim_start_matches('/'))
                    .join(level)
                    .join(file);
                limits.extend(
                    std::fs::read_to_string(path)
                        .unwrap_or_default()
                        .trim()
                        .parse::<u64>(),
                );
            }
        }
    }
    limits
}

fn lists(list: &str, item: &str) -> bool {
    list.split(',').any(|other| other == item)
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str =
        "36 32 0:33 / /sys/fs/cgroup/memory rw,relatime - cgroup cgroup rw,memory";
    const VERSION_2: &str =
        "42 32 0:39 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw,nsdelegate";

    /// The limit on a machine with 16 GiB, two threads and these files.
    fn limit_with(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [("proc/meminfo", "MemTotal:  16777216 kB\n")]
            .iter()
            .chain(files)
        {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        system_limit(root.path(), 2).unwrap()
    }

    #[test]
    fn the_least_limit_of_any_enclosing_control_group_counts() {
        assert_eq!(limit_with(&[]), 16 << 30);
        let version_1 = [
            ("proc/self/mountinfo", VERSION_1),
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/job/step\n0::/"),
            (
                "sys/fs/cgroup/memory/memory.limit_in_bytes",
                "9223372036854771712\n",
            ),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n"),
            (
                "sys/fs/cgroup/memory/job/step/memory.limit_in_bytes",
                "536870912\n",
            ),
        ];
        assert_eq!(limit_with(&version_1), 512 << 20);
        let nested_version_2 = [
            ("proc/self/mountinfo", VERSION_2),
            ("proc/self/cgroup", "0::/job/step"),
            ("sys/fs/cgroup/job/memory.max", "1073741824\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
        ];
        assert_eq!(limit_with(&nested_version_2), 1 << 30);
        let container = [
            (
                "proc/self/mountinfo",
                &VERSION_1.replace(" / ", " /docker/abc ")[..],
            ),
            ("proc/self/cgroup", "4:memory:/docker/abc"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "268435456\n"),
        ];
        assert_eq!(limit_with(&container), 256 << 20);
    }
}
