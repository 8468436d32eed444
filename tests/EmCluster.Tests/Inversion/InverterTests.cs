using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Layered;
using EmCluster.Surveys;
using static EmCluster.Tests.Inversion.Synthetic;

namespace EmCluster.Tests.Inversion;

public class InverterTests
{
    private static readonly double[] Band = Octaves(0.5, 15);
    private static readonly InversionOptions Tight = new() { ErrorFloor = new() { RhoA = 0.01, Phase = 0.3 } };

    [Fact]
    public void A_smooth_model_lands_on_the_target_and_has_the_true_conductance()
    {
        var result = Invert(Values(ThreeLayers, Wire, Broadside, Band, 0.03), Tight with { TargetRms = 1.2 });
        Assert.InRange(result.Rms, 1.19, 1.2 * 1.001);
        AssertWithinFactor(Conductance(ThreeLayers, 800), Conductance(Strata.Of(result.Earth), 800), 1.1);
    }

    [Fact]
    public void Data_of_a_half_space_give_a_half_space()
    {
        var result = Invert(Values(Strata.Uniform(70), Wire, Broadside, Band), new());
        Assert.All(result.Earth.Layers, layer => AssertWithinFactor(70, layer.Resistivity, 1.01));
    }

    [Fact]
    public void Values_in_a_turned_frame_are_modelled_in_it()
    {
        var values = Values(Strata.Uniform(70), Wire, Broadside with { Azimuth = 60 }, Band);
        var result = Invert(values.ConvertAll(value => value with { Rotation = 60 }), Tight);
        Assert.All(result.Earth.Layers, layer => AssertWithinFactor(70, layer.Resistivity, 1.01));
    }

    [Fact]
    public void A_half_space_is_seen_as_deep_in_one_layer_as_in_many()
    {
        double Depth(int? layers) => Inverter
            .RunPlaneWave([new(1, ImpedanceComponent.Xy, 100, 45)], new() { LayerCount = layers }, TestContext.Current.CancellationToken)
            .DepthOfInvestigation;
        AssertWithinFactor(Depth(null), Depth(1), 1.01);
    }

    [Fact]
    public void Too_many_free_layers_are_refused() => Assert.Throws<ArgumentException>(() =>
        Invert([new(1, ImpedanceComponent.Xy, 100, 45)], new() { Model = ModelKind.Layers, LayerCount = 13 }));

    [Fact]
    public void The_natural_field_needs_no_geometry()
    {
        var (values, options) = (Values(ThreeLayers, Natural, Broadside, Band), Tight with { Model = ModelKind.Layers, LayerCount = 3 });
        var found = Strata.Of(Inverter.RunPlaneWave(values, options, TestContext.Current.CancellationToken).Earth);
        Assert.All(Parameters(ThreeLayers).Zip(Parameters(found)), pair => AssertWithinFactor(pair.First, pair.Second, 1.002));
    }

    [Fact]
    public void A_target_out_of_reach_gives_a_smooth_model_near_the_best_misfit()
    {
        var values = Values(ThreeLayers, Wire, Broadside, Band, 0.1)
            .ConvertAll(value => value with { RhoAError = null, PhaseError = null });
        var (smooth, best) = (Invert(values, Tight), Invert(values, Tight with { Model = ModelKind.Layers, LayerCount = 5 }));
        Assert.False(smooth.IsFitted);
        Assert.InRange(smooth.Rms, best.Rms * 0.95, best.Rms * 1.15);
        Assert.All(smooth.Earth.Layers, layer => Assert.InRange(layer.Resistivity, 2, 1e4));
    }

    [Fact]
    public void The_fewest_layers_that_fit_exact_data_are_the_true_ones()
    {
        var found = Strata.Of(Invert(Values(ThreeLayers, Wire, Broadside, Band), Tight with { Model = ModelKind.Layers }).Earth);
        Assert.Equal(3, found.Count);
        Assert.All(Parameters(ThreeLayers).Zip(Parameters(found)), pair => AssertWithinFactor(pair.First, pair.Second, 1.002));
    }

    [Fact]
    public void Fixed_values_and_bounds_hold()
    {
        var options =
            Tight with
            {
                Model = ModelKind.Layers,
                LayerCount = 3,
                Constraints = [new() { Thickness = new(140, 140) }, new() { Resistivity = new(12, 50) }],
            };
        var result = Invert(Values(ThreeLayers, Wire, Broadside, Band), options);
        Assert.Equal(140, result.Earth.Layers[0].Thickness, 1e-9);
        Assert.Equal(12, result.Earth.Layers[1].Resistivity, 1e-9);
        Assert.Equal(0, result.LogErrors[3]);
    }

    [Fact]
    public void Parameter_errors_match_the_scatter_over_many_draws_of_the_noise()
    {
        var (earth, options) = (new Strata([100, 10], [200]), Tight with { Model = ModelKind.Layers, LayerCount = 2 });
        var results = Enumerable.Range(0, 60).Select(seed => Invert(Values(earth, Natural, Broadside, Band, 0.05, seed), options, Natural))
            .ToList();
        for (var p = 0; p < 3; p++)
        {
            var scatter = Math.Sqrt(
                results.Average(result => Math.Pow(Math.Log(Parameters(Strata.Of(result.Earth))[p] / Parameters(earth)[p]), 2)));
            AssertWithinFactor(scatter, results.Average(result => result.LogErrors[p]), 1.3);
        }
    }

    [Theory]
    [InlineData(ModelKind.Smooth)]
    [InlineData(ModelKind.Layers)]
    public void An_outlier_does_not_bend_a_robust_model(ModelKind model)
    {
        var (values, options) = (Values(ThreeLayers, Wire, Broadside, Band), new InversionOptions { Model = model, Robust = true });
        var clean = Invert([.. values.Select((value, i) => i == 7 ? value with { RhoA = null } : value)], options);
        values[7] = values[7] with { RhoA = 8 * values[7].RhoA };
        double Bend(InversionResult result) =>
            result.Predicted.Zip(clean.Predicted).Max(pair => Math.Abs(Math.Log(pair.First.RhoA / pair.Second.RhoA ?? 0)));
        var robust = Invert(values, options);
        Assert.Equal((1, true), (robust.Outliers, robust.IsFitted));
        Assert.InRange(Bend(robust), 0, 0.02);
        Assert.InRange(Bend(Invert(values, options with { Robust = false })), 0.1, 10);
    }

    [Fact]
    public void The_near_field_of_a_known_source_reveals_a_static_shift()
    {
        var values = Values(ThreeLayers, Wire, Broadside, Band).ConvertAll(value => value with { RhoA = 2 * value.RhoA });
        var result = Invert(values, Tight with { Model = ModelKind.Layers, LayerCount = 3, StaticShift = true });
        AssertWithinFactor(100, result.Earth.Layers[0].Resistivity, 1.02);
        Assert.InRange(result.Rms, 0, 0.1);
    }

    [Fact]
    public void The_depth_of_investigation_is_a_skin_depth_or_two_and_scales_with_it()
    {
        double Depth(double rho) => Invert(Values(Strata.Uniform(rho), Natural, Broadside, Band), new(), Natural).DepthOfInvestigation;
        Assert.InRange(Depth(10) / (503 * Math.Sqrt(10 / 0.5)), 1, 2);
        AssertWithinFactor(10, Depth(1000) / Depth(10), 1.02);
    }

    [Fact]
    public void More_frequencies_in_the_near_field_see_no_deeper()
    {
        double Depth(double[] band) => Invert(Values(Strata.Uniform(1000), Wire, Broadside, band), Tight).DepthOfInvestigation;
        AssertWithinFactor(Depth(Octaves(64, 8)), Depth(Octaves(0.5, 15)), 1.01);
        Assert.InRange(Depth(Octaves(0.5, 15)) / Broadside.Location.Y, 0.2, 0.34);
    }

    [Fact]
    public void Stripping_reads_two_layers_off_exact_data()
    {
        var earth = new Strata([100, 10], [300]);
        var found = Strata.Of(Invert(Values(earth, Natural, Broadside, Band), Tight with { Model = ModelKind.Direct }, Natural).Earth);
        Assert.Equal(2, found.Count);
        Assert.All(Parameters(earth).Zip(Parameters(found)), pair => AssertWithinFactor(pair.First, pair.Second, 1.02));
    }

    [Fact]
    public void Stripping_finds_a_third_layer_with_amplified_errors()
    {
        var earth = new Strata([100, 10, 300], [200, 600]);
        var observations = Values(earth, Natural, Broadside, Octaves(0.03, 37, 2))
            .ConvertAll(value => Observation.Of(value, null, Tight.ErrorFloor));
        var found = DirectInterpretation.Strip(observations, 3)!;
        Assert.All(Parameters(earth).Zip(Parameters(found.Model.Earth)), pair => AssertWithinFactor(pair.First, pair.Second, 1.35));
        Assert.True(found.Errors[0] < found.Errors[1] && found.Errors[1] < found.Errors[2]);
        Assert.InRange(found.Amplifications[2], 1.5, 100);
    }

    [Fact]
    public void A_contrast_too_great_for_the_short_grid_is_still_predicted_truly()
    {
        var (earth, far) = (new Strata([0.3, 1e5], [40]), new Receiver("r", 0, 15000));
        var values = Values(earth, Wire, far, Octaves(0.01, 10, 0.5));
        var options = new InversionOptions { Model = ModelKind.Layers, LayerCount = 2, ErrorFloor = new() { RhoA = 1e-5, Phase = 3e-4 } };
        var observations = values.ConvertAll(value => Observation.Of(value, new(Wire, far), options.ErrorFloor));
        var coarse = new StationData(observations, WavenumberGrid.Ladder[0], false);
        Assert.InRange(coarse.Residuals(coarse.Predict(new(earth, []))).Max(Math.Abs), 0.3, double.MaxValue);
        options = options with { Start = new Strata([0.4, 5e4], [50]).ToEarth() };
        Assert.InRange(Inverter.Run(values, Wire, far, options, TestContext.Current.CancellationToken).Rms, 0, 0.1);
    }

    [Theory]
    [InlineData(100, 100)]
    [InlineData(20, 1000)]
    [InlineData(300, 20)]
    public void What_is_kept_of_a_curve_with_no_transmitter_is_within_a_tenth_of_the_plane_wave(double cover, double basement)
    {
        var earth = new Strata([cover, basement], [300]);
        var values = Values(earth, Wire, Broadside, Octaves(0.06, 35, 2));
        var kept = values.FindAll(value => value.Frequency >= PlaneWaveBand.LeastFrequency(values));
        Assert.InRange(kept.Count, 8, 30);
        Assert.All(kept, value =>
            Assert.InRange((value.Impedance!.Value / PlaneWaves.Impedance(earth.ToEarth(), value.Frequency) - 1).Magnitude, 0, 0.1));
    }

    [Fact]
    public void A_buried_source_is_refused_by_name() => Assert.Contains(
        "source deep is below the ground",
        Assert.Throws<InputException>(() =>
            Invert(Values(ThreeLayers, Wire, Broadside, Band), new(), new ElectricDipole("deep", new(0, 0, 5)))).Cause);

    private static double[] Parameters(Strata earth) => [.. earth.Resistivities, .. earth.Thicknesses];

    private static InversionResult Invert(List<SoundingValue> values, InversionOptions options, Source? source = null) =>
        Inverter.Run(values, source ?? Wire, Broadside, options, TestContext.Current.CancellationToken);
}
