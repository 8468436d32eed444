namespace EmCluster.Tests.Jobs.Simulate;

public class BadInputTests
{
    private const string Two = "'layers': [{'resistivity': 10, 'thickness': 100}, {'resistivity': 100}]";
    private const string Hill = "'earth': {" + Two
        + ", 'relief': [{'interface': 0, 'shape': 'gaussian', 'height': 50, 'x': 0, 'width': 200}]}";
    private const string Valley = "'earth': {" + Two
        + ", 'relief': [{'interface': 0, 'shape': 'gaussian', 'height': -50, 'x': 0, 'width': 200}]}";

    [Theory]
    [InlineData("'layers': [{'resistivity': -5}]", "layers[0].resistivity", "not positive")]
    [InlineData("'layers': [{'resistivity': 5}, {'resistivity': 5}]", "layers[0].thickness", "missing")]
    [InlineData("'layers': [{'resistivity': 5, 'thickness': 9}]", "layers[0].thickness", "add a layer")]
    [InlineData("'layers': [{'resistivty': 5}]", "layers[0].resistivty", "Did you mean \"resistivity\"?")]
    [InlineData("'layers': [{'resistivity': 'NaN'}]", "layers[0].resistivity", "a number belongs here")]
    [InlineData("'layers': [{'resistivity': 5, 'permittivity': 9}]", "layers[0].permittivity", "displacementCurrents")]
    [InlineData("'layers': [{'resistivity': 5, 'coleCole': {'chargeability': 200}}]", "layers[0].coleCole.chargeability", "not mV/V")]
    [InlineData("'layers': []", "layers", "at least 1")]
    [InlineData(Two + ", 'blocks': [{'x': [5, 1], 'z': [1, 2], 'resistivity': 1}]", "blocks[0].x", "lesser value first")]
    [InlineData(Two + ", 'blocks': [{'x': [null, 1], 'z': [null, 2], 'resistivity': 1}]", "blocks[0].z", "cannot be open")]
    public void A_bad_earth_is_refused(string earth, string place, string says) =>
        AssertRefused($"'earth': {{{earth}}}", "earth." + place, says);

    [Theory]
    [InlineData("{'interface': 2, 'shape': 'step'}", "[0].interface", "no interface 2")]
    [InlineData("{'interface': 1, 'shape': 'gausian'}", "[0].shape", "\"gaussian\"")]
    [InlineData("{'interface': 1, 'shape': 'gaussian', 'height': 1, 'x': 0, 'width': 9, 'y': 0}", "[0].widthY", "missing")]
    [InlineData("{'interface': 1, 'shape': 'profile', 'x': [0, 9, 9], 'height': [0, 1, 0]}", "[0].x[2]", "ascending")]
    [InlineData("{'interface': 1, 'shape': 'grid', 'x': [0, 9], 'y': [0, 9], 'height': [[0, 1], [0]]}", "[0].height[1]", "Give 2")]
    [InlineData("{'interface': 1, 'shape': 'profile', 'file': 'none.csv'}", "[0].file", "no file")]
    [InlineData("{'interface': 1, 'shape': 'gaussian', 'height': 101, 'x': 77, 'width': 2}", "[0]", "crosses the ground near x = 77")]
    [InlineData("{'interface': 0, 'shape': 'gaussian', 'height': -101, 'x': 7, 'width': 2, 'y': 9, 'widthY': 2}", "[0]", "x = 7, y = 9")]
    [InlineData(
        "{'interface': 0, 'shape': 'cosine', 'height': 45, 'wavelength': 70}, "
            + "{'interface': 1, 'shape': 'step', 'height': 56, 'x': 9e4, 'width': 3}",
        "[1]",
        "crosses")]
    [InlineData(
        "{'interface': 0, 'shape': 'cosine', 'height': 50, 'wavelength': 70}, "
            + "{'interface': 1, 'shape': 'cosine', 'height': 51, 'wavelength': 113}",
        "[1]",
        "crosses")]
    public void Bad_relief_is_refused(string relief, string place, string says) =>
        AssertRefused($"'earth': {{{Two}, 'relief': [{relief}]}}", "earth.relief" + place, says);

    [Theory]
    [InlineData("{'name': 'a', 'type': 'plane-wave'}, {'name': 'a', 'type': 'plane-wave'}", "[1]", "used twice")]
    [InlineData("{'name': 'a', 'type': 'plane-wave', 'current': 2}", "[0].current", "unknown")]
    [InlineData("{'name': 'a', 'type': 'wire', 'points': [[0, 0], [0, 0, 0]]}", "[0].points", "coincide")]
    [InlineData("{'name': 'a', 'type': 'wire', 'points': [[0, 0], [5, 0, -9], [9, 0, -1]]}", "[0].points[2]", "in the air")]
    [InlineData("{'name': 'a', 'type': 'electric-dipole', 'x': 0, 'y': 0, 'z': -1}", "[0].z", "insulating air")]
    [InlineData("{'name': 'a', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'moment': 0}", "[0].moment", "no field")]
    [InlineData(
        "{'name': 'a', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'receivers': [{'name': 'r', 'x': 0, 'y': 0}]}",
        "[0].receivers[0]",
        "touches")]
    [InlineData("{'name': 'a', 'type': 'line', 'x': 0, 'move': {'step': [1, 0], 'count': 2}}", "[0].move", "can move")]
    public void A_bad_source_is_refused(string sources, string place, string says) =>
        AssertRefused($"'sources': [{sources}]", "sources" + place, says);

    [Theory]
    [InlineData("{'name': 'a', 'x': 1, 'y': 1}, {'name': 'a', 'x': 2, 'y': 1}", "[1]", "used twice")]
    [InlineData("{'name': 'a', 'x': 120, 'y': 0}", "[0]", "touches the source \"tx\"")]
    [InlineData("{'name': 'a', 'x': 120, 'y': 20, 'azimuth': 60, 'length': 100}", "[0]", "the wire of")]
    [InlineData("{'name': 'a', 'x': 540, 'y': 0, 'length': 100}", "[0]", "the wire of")]
    [InlineData("{'name': 'a', 'x': 0, 'y': 90, 'z': -1, 'length': 10}", "[0]", "in the air")]
    [InlineData("{'from': [0, 9], 'to': [9, 9], 'count': 5}, {'from': [0, -90], 'to': [0, 90], 'count': 7}", "[1]", "\"L2-04\" touches")]
    [InlineData("{'from': [0, 9], 'to': [0, 9], 'count': 5}", "[0]", "ends where it starts")]
    [InlineData("{'from': [0, 9], 'to': [1e7, 9], 'spacing': 0.001}", "[0].spacing", "limit")]
    [InlineData("{'x': {'from': 0, 'to': 1, 'count': 2e6}, 'y': {'from': 5, 'to': 6, 'count': 2e6}}", "[0]", "4,000,000,000,000 receivers")]
    public void A_bad_receiver_is_refused(string receivers, string place, string says) =>
        AssertRefused($"'receivers': [{receivers}]", "receivers" + place, says);

    [Theory]
    [InlineData("'frequencies': [1, 0]", "frequencies[1]", "not positive")]
    [InlineData("'frequencies': [4, {'from': 1, 'to': 8, 'perOctave': 1}]", "frequencies[1]", "4 is given twice")]
    [InlineData("'frequencies': {'from': 1, 'to': 8}", "frequencies", "perOctave")]
    [InlineData("'frequencies': {'from': 1e-8, 'to': 1e8, 'perOctave': 1000}", "frequencies", "limit")]
    [InlineData("'periods': [1]", "periods", "Keep one")]
    [InlineData("'receivers': null", "receivers", "missing")]
    [InlineData("'order': 3", "order", "\"converged\"")]
    [InlineData("'tolerance': 0", "tolerance", "not positive")]
    [InlineData("'noise': {'relative': 3}", "noise.relative", "not per cent")]
    [InlineData(
        "'receivers': {'from': [0, 9], 'to': [9, 9], 'count': 2e6}, 'frequencies': {'from': 1, 'to': 9, 'count': 99}",
        "sources",
        "198,000,000 readings")]
    [InlineData("'order': 1, 'earth': {" + Two + ", 'blocks': [{'x': [0, 1], 'z': [1, 2], 'resistivity': 1}]}", "order", "blocks")]
    [InlineData("'sources': {'name': 'a', 'type': 'line', 'x': 300}", "receivers[0]", "touches")]
    [InlineData(
        "'sources': {'name': 'a', 'type': 'line', 'x': 0}, 'earth': {" + Two
            + ", 'strike': 30, 'blocks': [{'x': [0, 1], 'z': [1, 2], 'resistivity': 1}]}",
        "sources.type",
        "strike")]
    [InlineData(Hill + ", 'receivers': [{'name': 'a', 'x': 0, 'y': 0, 'z': -50}]", "receivers[0]", "touches")]
    [InlineData(
        Valley + ", 'sources': [{'name': 'a', 'type': 'wire', 'points': [[0, 0, 10], [900, 0]]}]", "sources[0].points[0]", "40 m above")]
    public void A_job_that_makes_no_sense_is_refused(string changes, string place, string says) => AssertRefused(changes, place, says);

    [Theory]
    [InlineData("name,x,y\na,1,1\na,2,1", "r.csv, line 3, column \"name\"")]
    [InlineData("name,x,y,length\na,1,1,-5", "r.csv, line 2, column \"length\"")]
    [InlineData("name,x\na,1", "r.csv, line 1")]
    public void A_fault_in_a_receiver_file_names_its_line(string text, string place) =>
        Assert.Equal(place, Assert.Throws<InputException>(() => SimulateJobs.Read("'receivers': 'r.csv'", ("r.csv", text))).Place);

    private static void AssertRefused(string changes, string place, string says)
    {
        var refusal = Assert.Throws<InputException>(() => SimulateJobs.Read(changes));
        Assert.Equal(place, refusal.Place);
        Assert.Contains(says, refusal.Message, StringComparison.Ordinal);
    }
}
