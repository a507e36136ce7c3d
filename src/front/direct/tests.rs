use super::*;
use crate::Model;
use crate::evidence::ErrorStudy;
use crate::kernel::Medium;

#[test]
fn the_study_shows_each_order_falling_one_power_faster() {
    for model in [Model::Scalar, Model::ModeOne] {
        let study = ErrorStudy::new(model).unwrap();
        assert_eq!(study.setting.contains('ν'), model == Model::ModeOne);
        let [(low, small), (high, large)] = [&study.rows[0], &study.rows[2]];
        for (order, (small_error, large_error)) in
            (1..).zip(small.by_order.iter().zip(&large.by_order))
        {
            let power = (large_error / small_error).ln() / (high / low).ln();
            assert!(
                (power - f64::from(order + 1)).abs() < 0.1,
                "{model}, order {order}: {power}"
            );
        }
        for (slope, errors) in &study.rows {
            assert!(
                errors.by_order[4] > 5.0 * errors.uncertainty,
                "{model}, Ak = {slope}: {errors:?}"
            );
        }
    }
}

#[test]
fn running_out_of_work_gives_the_error_reached_and_no_number() {
    let crack = Medium::scalar().at_speed(0.3).unwrap();
    let waves = [Wave::new(1.0, 1.0, 0.0, 0.0).unwrap()];
    let reached = |work| match Direct::refine(
        &crack,
        &waves,
        Target {
            goal: 1e-10,
            tolerance: 1e-10,
            work,
        },
    ) {
        Err(DirectError::NotConverged { error, .. }) => error,
        other => panic!("{other:?}"),
    };
    assert_eq!(reached(1e3), f64::INFINITY);
    assert!((1e-10..1e-2).contains(&reached(5e6)));
}
