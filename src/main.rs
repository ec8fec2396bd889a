use satotate::*;
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let c = if a.len() > 3 { Curve::from_conic(&a[2], &a[3]) } else { Curve::from_equation(&a[2]) }.unwrap();
    let mut o = Options::default();
    if std::env::var("PAPER").is_ok() {
        o.method = Method::Paper
    }
    if let Ok(b) = std::env::var("B") {
        o.backend = Backend::named(&b).unwrap()
    }
    if let Ok(b) = std::env::var("MEM") {
        o.memory = b.parse().unwrap()
    }
    let t = std::time::Instant::now();
    let mut s = String::new();
    rayon::scope(|_| {
        for b in c.l_polynomials(0..1 << a[1].parse::<u32>().unwrap(), &o).unwrap() {
            for l in b.unwrap().polynomials {
                let [x, y, z] = l.coefficients();
                s += &format!("{},{x},{y},{z}\n", l.p());
            }
        }
    });
    print!("{s}");
    eprintln!(
        "{:.3?} {:.3?} {}",
        t.elapsed(),
        [Stage::Model, Stage::ProductTree, Stage::Remainders, Stage::HasseWitt, Stage::Lifting].map(|s| s.elapsed()),
        std::fs::read_to_string("/proc/self/status").unwrap().lines().find(|l| l.contains("HWM")).unwrap()
    );
}
