using System.Globalization;
using System.Net;

namespace SwaGp.Cli.Report;

/// <summary>HTML that is safe to write. Text can enter it only escaped, and numbers only in the invariant culture.</summary>
internal sealed class Markup
{
    public static readonly Markup Empty = new("");

    private readonly string html;

    private Markup(string html) => this.html = html;

    /// <summary>Fills a template's holes: markup and sequences of it as they are, and anything else as text.</summary>
    public static Markup Html(FormattableString template) =>
        new(string.Format(CultureInfo.InvariantCulture, template.Format, Array.ConvertAll(template.GetArguments(), Escaped)));

    public override string ToString() => html;

    private static object? Escaped(object? value) =>
        value switch
        {
            Markup or int or long or float or double => value,
            IEnumerable<Markup> parts => string.Join('\n', parts),
            _ => WebUtility.HtmlEncode(value?.ToString()),
        };
}
